# The loop advances a copy of the pointer.
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  move    $t1, $a1
        move    $t2, $a2
        move    $t0, $a0
strip:  setvl   $t3, $t2
        lv.w    v1, 0($t0)
        addiu   $t0, $t0, 256
        sv.w    v1, 0($t1)
        addiu   $t1, $t1, 256
        subu    $t2, $t2, $t3
        bgtz    $t2, strip
        vsync
        restart_off
        li      $v0, 10
        syscall
