Creator "the tests"
# Labels that clash or are no names, a parallel edge, a self-loop and a node with no link.
graph [
  directed 1
  node [ id 0 label "St. Louis" graphics [ x 1.5 y -2 ] ]
  node [ id 1 label "ST LOUIS" ]
  node [ id "two" label "K&#246;ln" ]
  node [ id 3 label "eth0" ]
  node [ id 4 ]
  edge [ source 0 target 1 LinkSpeedRaw 2.5E9 ]
  edge [ source 1 target 0 ]
  edge [ source 0 target 1 ]
  edge [ source "two" target 3 ]
  edge [ source 3 target 3 ]
]
