# For tests/system/test_rsvp_captures.py.
executable('rsvp_decode', 'decode.c', dependencies: ctrl)
