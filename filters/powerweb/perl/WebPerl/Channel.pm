# Messages to and from the server, in the format of frames.ts, on a descriptor that scripts do not print to.
package WebPerl::Channel;
use strict;
use Fcntl;

my $PIECE_BYTES = 32 * 1024;
my ($F_SETSIG, $SIGKILL) = (10, 9);
my $owner = $$;
my $unsent = '';
my ($socket, $lifeline);

# Answers a `run` message. One may come while a script waits, since Interpret can lead back to Perl.
our $on_run;

sub end_group { kill 'KILL', -$owner; CORE::exit 1 }
sub is_forked { $$ != $owner }

sub start {
  open $socket, '+<&=', 3 or die "no channel to the server: $!";
  open $lifeline, '<&=', 4 or die "no lifeline to the server: $!";
  binmode $socket;
  # Nothing is ever sent on the lifeline, so its one event is the server's death, which ends even a busy script.
  fcntl $lifeline, F_SETOWN, -$owner;
  if ($^O eq 'linux') { fcntl $lifeline, $F_SETSIG, $SIGKILL }
  else                { $SIG{IO} = \&end_group }
  fcntl $lifeline, F_SETFL, O_ASYNC;
}

# Bytes stay as they are. A string with a wider character goes as UTF-8, as with print.
sub bytes_of {
  my $text = defined $_[0] ? "$_[0]" : '';
  utf8::downgrade($text, 1) or utf8::encode($text);
  return $text;
}

# Where the script is now, for the error log.
sub place {
  for (my $depth = 0; my ($package, $file, $line) = caller $depth; $depth++) {
    return "$file line $line" if $package !~ /^WebPerl(?:::(?!Script)|$)/;
  }
  return '';
}

sub write_message {
  return if is_forked();
  local $!;
  my $frame = pack 'N/a*', pack '(N/a*)*', map { bytes_of($_) } @_;
  while (length $frame) {
    my $count = syswrite $socket, $frame;
    if    (defined $count) { substr $frame, 0, $count, '' }
    elsif (!$!{EINTR})     { end_group() }
  }
}

sub read_bytes {
  my ($length) = @_;
  local $!;
  my $bytes = '';
  while (length $bytes < $length) {
    my $count = sysread $socket, $bytes, $length - length $bytes, length $bytes;
    end_group() if defined $count ? $count == 0 : !$!{EINTR};
  }
  return $bytes;
}

sub flush_output {
  return if $unsent eq '';
  write_message('print', place(), $unsent);
  $unsent = '';
}

sub output {
  $unsent .= bytes_of($_[0]);
  flush_output() if length $unsent >= $PIECE_BYTES;
}

sub tell_server {
  flush_output();
  write_message(shift, place(), @_);
}

sub await_reply {
  while (1) {
    my ($kind, @fields) = unpack '(N/a*)*', read_bytes(unpack 'N', read_bytes(4));
    return $fields[0] if $kind eq 'reply';
    $on_run->(@fields);
  }
}

sub ask {
  die 'WebPerl functions do not work in a forked process at ' . place() . ".\n" if is_forked();
  tell_server('call', @_);
  return await_reply();
}

1;
