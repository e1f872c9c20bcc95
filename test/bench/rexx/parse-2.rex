comma = ','
n = 0
do i = 1 to 60000
  record = i',Smith,John,1984-07-21,red green blue yellow'
  parse var record id (comma) last (comma) first (comma) born (comma) colours
  parse var born year 5 . 6 month +2 +1 day
  parse value first last with initial 2 . surname
  do while colours \== ''
    parse var colours colour colours
    n = n + 1
  end
end
say n id year month day initial surname colour
