# The product leaves lo before the region starts.
        .include "arrays.inc"
main:   jal     setup
        mult    $a2, $a2
        mflo    $t0
        restart_on again
again:  splat.w v1, $t0
        mult    $t0, $a2
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
