list = 'alpha beta gamma delta epsilon zeta eta theta iota kappa'
n = 0
do i = 1 to 60000
  s = space('  <b>' word(list, i // 10 + 1) '</b>  ' i)
  s = changestr('<', s, '&lt;')
  out = ''
  do j = 1 to 8
    c = substr(s, j, 1)
    if verify(c, 'abcdefgh') = 0 then out = out || translate(c, '12345678', 'abcdefgh')
    else out = out || c
  end
  t = overlay('*', left(out, 12, '.'), 3) || subword(list, 3, 2) || copies('-', 3)
  n = n + wordpos('eta', list) + lastpos('a', t) + countstr('t', s) + length(strip(t, 'T', '-'))
end
say n s t
