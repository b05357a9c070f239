(* Long improving runs for k-means. Check this file with: coqc FILE.v
<% include "versions.v" %>

   Only the statement, down to the line of equals signs, and the last theorem need to be read.
   The construction has <<gadgets>> gadgets here.
<% for note in notes %>
   <<note>>
<% endfor %>
*)

<% include "statement.v" %>

(* ============================================================================================ *)
<% if not distinct %>

<% include "distance.v" %>
<% endif %>
