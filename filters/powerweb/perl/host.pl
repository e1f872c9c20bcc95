# One process of the pool: runs scripts, one after another, until the server lets it go.

# First in the file, so that a script sees none of our variables and none of our pragmas.
sub WebPerl::Host::evaluate { eval shift }

package WebPerl::Host;
use strict;

BEGIN {
  *CORE::GLOBAL::exit = sub (;$) {
    CORE::exit($_[0] // 0) if WebPerl::Channel::is_forked();
    WebPerl::Channel::tell_server('exit', $_[0] // 0);
    WebPerl::Channel::await_reply();
  };
}
use WebPerl;
use WebPerl::Channel;
use WebPerl::Library;
use WebPerl::Output;

my ($folder, $warns) = splice @ARGV;
my $scripts = 0;
our $depth = 0;

sub read_source {
  open my $handle, '<:raw', $_[0] or die "cannot read $_[0]: $!\n";
  local $/;
  return <$handle> =~ s/^\xEF\xBB\xBF//r =~ s/\x1A+\z//r;
}

sub run_source {
  my ($package, $source, $file, $line) = @_;
  $file =~ tr/"\r\n/?/;
  my $result = evaluate("package $package;\n#line $line \"$file\"\n$source", $WebPerl::parcel);
  die $@ if ref $@ || $@ ne '';
  return $result;
}

# Gives the message that ends the call.
sub outcome {
  my ($package, $kind, $file, $name, @details) = @_;
  return ('done', run_source($package, $details[0], $file, $details[1])) if $kind eq 'source';
  my $code;
  if ($kind eq 'package') {
    $code = WebPerl::Library::function_in_package(@details, $name);
  } else {
    my $source = read_source($file);
    my $result = run_source($package, $source, $file, 1);
    return ('done', $result) if $name eq '';
    ($code) = map { WebPerl::Library::own_function($_, $name, $file) } $package, $source =~ /^\s*package\s+([\w:]+)/mg;
  }
  return $code ? ('done', scalar $code->($WebPerl::parcel)) : 'missing';
}

sub empty_variables {
  my ($package) = @_;
  no strict 'refs';
  for my $name (grep { /^[A-Za-z]\w*$/ && !/^(?:ENV|INC|SIG|STD(?:IN|OUT|ERR)|std(?:in|out|err))$/ } keys %{"${package}::"}) {
    my $glob = \*{"${package}::$name"};
    eval { undef ${*$glob}; undef @{*$glob}; undef %{*$glob}; close $glob if *{$glob}{IO} };
  }
}

# What a script changes of Perl's own state is put back, so that the next request finds none of it.
sub isolated {
  my ($package, @call) = @_;
  local %ENV = %ENV;
  local @INC = @INC;
  local ($_, $,, $\, $0) = (undef, undef, undef, $0);
  local ($/, $", $;, $^W) = ("\n", ' ', "\034", $warns);
  local @SIG{qw(ALRM CHLD PIPE __DIE__)};
  local $SIG{__WARN__} = sub { WebPerl::Channel::tell_server('warn', $_[0]) };
  local *STDOUT;
  open STDOUT, '>&=', 1;
  tie *STDOUT, 'WebPerl::Output';
  select STDOUT;
  my @outcome = eval { outcome($package, @call) };
  return @outcome ? @outcome : ('died', "$@");
}

sub clear_after {
  my ($umask, $loaded) = @_;
  alarm 0;
  umask $umask;
  chdir $folder;
  empty_variables('main');
  # A required .pl file has put its functions into the script's package, which is gone.
  delete @INC{ grep { /\.pl$/i && !$loaded->{$_} && !/^(?:unicore|Config)/ } keys %INC };
}

$WebPerl::Channel::on_run = sub {
  local $WebPerl::parcel = shift;
  local $WebPerl::function = $_[2];
  return WebPerl::Channel::tell_server('stale') if $depth == 0 && $scripts > 0 && WebPerl::Library::is_stale();
  local $depth = $depth + 1;
  my ($stash, $umask, %loaded) = ('Script' . ++$scripts, umask, %INC);
  my $selected = select;
  my @outcome = isolated("WebPerl::$stash", @_);
  CORE::exit 0 if WebPerl::Channel::is_forked();
  select $selected;
  empty_variables("WebPerl::$stash");
  delete $WebPerl::{"${stash}::"};
  clear_after($umask, \%loaded) if $depth == 1;
  WebPerl::Channel::tell_server(@outcome);
};

WebPerl::Channel::start();
WebPerl::Library::search($folder);
chdir $folder;
WebPerl::Channel::await_reply();
