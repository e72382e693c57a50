# A second copy runs after the region has ended.
# injection: passes
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        sv.w    v1, 0($a1)
        vsync
        restart_off
        lv.w    v1, 256($a0)             # error: static
        sv.w    v1, 256($a1)
        li      $v0, 10
        syscall
