# The classroom example of a scoreboard. The last add finishes early, but may not write $f6 until
# the divide has read the old value.
#   rmark run examples/pipelined/scoreboard.s --trace --target examples/pipelined/scoreboard.json
        l.d     $f6, 0($sp)
        l.d     $f2, 8($sp)
        mul.d   $f0, $f2, $f4
        sub.d   $f8, $f6, $f2
        div.d   $f10, $f0, $f6
        add.d   $f6, $f8, $f2
