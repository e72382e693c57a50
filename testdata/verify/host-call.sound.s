# The region ends before the program prints.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a1)
        redadd.w $t0, $zero, v1
        vsync
        restart_off
        move    $a0, $t0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
