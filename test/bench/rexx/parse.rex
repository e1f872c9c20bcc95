do i = 1 to 300000
  line = 'GET /docs/page'i'.html?x=1&y=2 HTTP/1.1'
  parse var line method target protocol '/' version
  parse var target file '?' name '=' value '&' .
  parse upper var file 2 folder +4 . '.' extension
end
say method file version name value folder extension
