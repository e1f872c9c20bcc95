/* A REXX addon that answers /factors?360, once the site's access rules have let the client in. */
parse arg number

if number == '' | verify(number, '0123456789') > 0 | length(number) > 9 then
  return sre_error_response(400, 'Give a whole number of at most nine digits, as in /factors?360')

rest = number + 0
factors = ''
do divisor = 2 while divisor * divisor <= rest
  do while rest // divisor = 0 & rest > divisor
    factors = factors divisor 'x'
    rest = rest % divisor
  end
end

/* With no completion command, what an addon says is its response. */
say number '=' strip(factors rest)
