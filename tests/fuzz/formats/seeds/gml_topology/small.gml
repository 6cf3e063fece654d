graph [ directed 1 label "Tiny" # a comment
  node [ id 0 label "K&ouml;ln &#x41; &amp;" Latitude 50.9 Longitude 7.0 graphics [ x 400 ] ]
  node [ id 1 label "Ulm" Latitude 48.4 Longitude 10 role "p" router_id "192.0.2.1" ]
  node [ id 7 label "Ulm" hyperedge 1 ]
  edge [ source 0 target 1 LinkSpeedRaw 2.5E9 name "x" srlg "a,b" ]
  edge [ source 1 target 0 capacity 10 weight 2 delay 3 ]
  edge [ source 1 target 7 dist 40 ]
]
