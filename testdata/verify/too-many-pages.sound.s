# Each region walks 64 pages, which the TLB holds.
        .include "arrays.inc"
main:   jal     setup
        la      $a0, wide
        li      $a3, 4096
        li      $t2, 5
        move    $t0, $a0
strip:  restart_on again
again:  lvws.w  v1, ($t0, $a3)
        sv.w    v1, 0($a1)
        vsync
        restart_off
        addu    $t0, $t0, 262144
        addiu   $t2, $t2, -1
        bgtz    $t2, strip
        li      $v0, 10
        syscall
        .data
        .align  2
wide:   .space  1310720
