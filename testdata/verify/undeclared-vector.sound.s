# The barrier declares the result that crosses it.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a1)
        addvv.w v2, v1, v1
        restart_on store, v2
store:  sv.w    v2, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
