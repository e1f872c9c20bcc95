total = 0
do i = 1 to 200000
  s = 'the quick brown fox' i 'jumps over the lazy dog'
  t = translate(substr(s, 5, 11)) || reverse(word(s, 5)) || right(i, 8, '0')
  total = total + length(strip(t)) + pos('lazy', s) + words(s)
end
say total t
