unit_tests += [
  ['lab_file', files('test_file.c'), lab_plan],
  ['lab_gml', files('test_gml.c'), lab_plan],
  ['lab_plan', files('test_plan.c'), lab_plan],
]
