numeric digits 12
total = 0
do i = 1 to 50000
  price = i // 997 * 1.25 + 0.99
  total = total + price * 1.075 - price / 3
end
say total
