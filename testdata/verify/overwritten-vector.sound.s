# The region leaves its declared register alone.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        restart_on store, v1
store:  addvv.w v2, v1, v1
        addvv.w v3, v2, v2
        sv.w    v3, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
