do i = 1 to 60000
  call note tag('b', i), i // 3
end
say kept
exit
tag: procedure
  parse arg name, body
  return '<'name'>'body'</'name'>'
note: procedure expose kept
  if arg(2) = 0 then kept = arg(1)
  return
