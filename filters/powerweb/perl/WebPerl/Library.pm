# The packages and modules of the site's perl-bin folder.
package WebPerl::Library;
use strict;
use B ();

my $has_fine_times = eval { require Time::HiRes; 1 };
my ($folder, %signatures);

sub signature_of {
  my @facts = $has_fine_times ? Time::HiRes::stat($_[0]) : stat $_[0];
  return @facts ? join ' ', @facts[1, 7, 9, 10] : '';
}

# Each file is noted before Perl reads it, so that a save in between is not missed.
sub search {
  ($folder) = @_;
  unshift @INC, sub { $signatures{"$folder/$_[1]"} //= signature_of("$folder/$_[1]"); return }, $folder;
}

# Perl cannot unload a package, or retry one that failed to compile, so either calls for a new process.
sub is_stale {
  return grep({ !defined } values %INC) || grep { $signatures{$_} ne signature_of($_) } keys %signatures;
}

# The function, if that very file defines it in that package: not imported, inherited or merely declared.
sub own_function {
  my ($package, $name, $file) = @_;
  no strict 'refs';
  return unless defined &{"${package}::$name"};
  my $code = \&{"${package}::$name"};
  my $facts = B::svref_2object($code);
  return $facts->GV->STASH->NAME eq $package && $facts->FILE eq $file ? $code : ();
}

# On OS/2 sample.pm could hold the package Sample, so the name that was asked for is tried as well as the file's.
sub function_in_package {
  my ($relative, $asked, $name) = @_;
  require $relative;
  my $named = $relative =~ s/\.pm$//ir =~ s{/}{::}gr;
  my ($code) = map { own_function($_, $name, $INC{$relative}) } $asked, $named;
  return $INC{$relative} eq "$folder/$relative" ? $code : undef;
}

1;
