/* A REXX filter that answers /dice. It stands before srelite in FILTER, so no SEL_REQUIRES applies to it. */

/* Whether a request is passed on depends on its selector alone, so the request cache may answer for the files behind
   this filter. Remove the next line if the filter comes to look at who is asking, or must see every request. */
/* sreserve: cacheable */

parse arg source, request, selector
parse var selector path '?' .
if path \== 'dice' then return

throw = 'You threw' random(1, 6) 'and' random(1, 6) || '0a'x
'HEADER ADD Cache-Control: no-store'
'VAR TYPE text/plain NAME throw'
