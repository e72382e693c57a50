# The region ends with its store in flight.
# injection: passes
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        sv.w    v1, 0($a1)               # note: static
        restart_off                      # error: static
        li      $v0, 10
        syscall
