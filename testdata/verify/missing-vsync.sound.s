# The region waits for its store before it ends.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
