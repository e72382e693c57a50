# One region walks more pages than the TLB holds, so it never finishes.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        la      $a0, wide
        li      $a3, 4096
        li      $a2, 5
        restart_on again                 # error: dynamic
again:  move    $t0, $a0
        move    $t2, $a2
strip:  lvws.w  v1, ($t0, $a3)
        sv.w    v1, 0($a1)
        addu    $t0, $t0, 262144
        addiu   $t2, $t2, -1
        bgtz    $t2, strip
        vsync
        restart_off
        li      $v0, 10
        syscall
        .data
        .align  2
wide:   .space  1310720
