total = 0
do i = 1 to 200000
  call bump i // 7
end
say total fibonacci(25)
exit

bump:
  total = total + arg(1)
  return

fibonacci: procedure
  parse arg n
  if n < 2 then return n
  return fibonacci(n - 1) + fibonacci(n - 2)
