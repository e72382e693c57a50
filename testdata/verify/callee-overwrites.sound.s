# The function called in the region changes only its result.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        jal     target
        sv.w    v1, 0($v0)
        vsync
        restart_off
        li      $v0, 10
        syscall
target: move    $v0, $a1
        jr      $ra
