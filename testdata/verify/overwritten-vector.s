# A declared register survives a fault, and so does the damage done to it.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        restart_on store, v1
store:  addvv.w v2, v1, v1               # note: static
        addvv.w v1, v2, v2               # error: static
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
