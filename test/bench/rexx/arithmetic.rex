whole = 0
do i = 1 to 500000
  whole = (whole * 31 + i) // 65521
end
money = 0
do i = 1 to 100000
  money = money + (i // 100) * 1.25 / 4
end
numeric digits 200
big = 1
do i = 1 to 5000
  big = (big * 7919 + i) // 1e150
end
say whole trunc(money) right(big, 20)
