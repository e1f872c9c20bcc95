count. = 0
do round = 1 to 4
  do i = 1 to 100000
    item.i = i // 977
    key = 'K' || item.i
    count.key = count.key + 1
    grid.round.key = i
  end
end
say count.K5 item.99999 grid.3.K7
