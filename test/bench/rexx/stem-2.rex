seen. = 0
do i = 1 to 100000
  key = 'user' || i * 7 // 5003
  day = i // 7
  seen.key = seen.key + 1
  last.key.day = i
end
say seen.key last.key.day
