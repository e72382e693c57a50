# The region touches a page of code and 9 of data, and promises 9 in all.
# injection: passes
        .include "arrays.inc"
main:   jal     setup
        la      $a0, wide
        li      $a3, 512
        .region 1, 9
        restart_on again                 # error: dynamic
again:  lvws.w  v1, ($a0, $a3)
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
        .data
        .align  12
wide:   .space  32768
