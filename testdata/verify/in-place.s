# y += x in one region, so a restart adds x twice.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        lv.w    v2, 0($a1)               # note: dynamic
        addvv.w v3, v1, v2
        sv.w    v3, 0($a1)               # error: dynamic
        vsync
        restart_off
        li      $v0, 10
        syscall
