# What STDOUT is tied to, so that print goes to the page in order with WebPerl::Print.
package WebPerl::Output;
use strict;
use WebPerl::Channel;

sub TIEHANDLE { bless { is_utf8 => 0 }, shift }
sub FILENO    { 1 }
sub CLOSE     { 1 }
sub BINMODE   { $_[0]{is_utf8} = ($_[1] // '') =~ /utf-?8/i; 1 }

sub put {
  my ($self, $text) = @_;
  utf8::encode($text) if $self->{is_utf8};
  WebPerl::Channel::output($text);
  return 1;
}

sub PRINT {
  my $self = shift;
  return $self->put(join($, // '', map { $_ // '' } @_) . ($\ // ''));
}

sub PRINTF {
  my ($self, $format, @values) = @_;
  return $self->put(sprintf $format, @values);
}

sub WRITE {
  my ($self, $text, $length, $offset) = @_;
  my $part = substr $text, $offset // 0, $length // length $text;
  $self->put($part);
  return length $part;
}

1;
