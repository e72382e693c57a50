# y += x, with a barrier between reading y and writing it.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        lv.w    v2, 0($a1)
        addvv.w v3, v1, v2
        restart_on store, v3
store:  sv.w    v3, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
