(* Long improving runs for k-means. Check this file with: coqc FILE.v
   It is known to work with Coq 8.16.1. Coq 8.12 is too old, and others have not been tried.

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
