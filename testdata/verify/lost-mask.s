# A restart resets the mask that the region before had set.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        li      $t0, 20
        restart_on again
again:  lv.w    v1, 0($a0)
        sltvs.w v1, $t0
        restart_on store, v1             # note: static
store:  sv.w    v1, 0($a1)               # error: static
        vsync
        restart_off
        li      $v0, 10
        syscall
