# The functions that scripts call. Each is carried to the server, which holds the variable directory.
package WebPerl;
use strict;
use WebPerl::Channel;

our ($parcel, $function);

sub GetParcel   { $parcel }
sub GetFunction { $function }
sub Print       { WebPerl::Channel::output(join '', grep { defined } @_); 1 }

for my $name (qw(
  GetConfig GetServer GetConnect GetRequest GetParameters GetArguments
  Find Kind Size Name Flush Delete Parent Child Sibling Interpret GetError
  ReadInteger ReadFloat ReadText ReadBinary WriteInteger WriteFloat WriteText WriteBinary
  AppendText AppendBinary NewInteger NewFloat NewText NewBinary NewList NewSemaphore
)) {
  no strict 'refs';
  *{$name} = sub { WebPerl::Channel::ask($name, @_) };
}

1;
