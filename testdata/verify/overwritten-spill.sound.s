# The count of elements left is kept in a stack slot of its own.
        .include "arrays.inc"
main:   jal     setup
        addiu   $sp, $sp, -8
        sw      $a2, 0($sp)
        restart_on again
again:  move    $t0, $a0
        move    $t1, $a1
        lw      $t2, 0($sp)
        sw      $t2, 4($sp)
strip:  lw      $t2, 4($sp)
        setvl   $t3, $t2
        lv.w    v1, 0($t0)
        sv.w    v1, 0($t1)
        addiu   $t0, $t0, 256
        addiu   $t1, $t1, 256
        subu    $t2, $t2, $t3
        sw      $t2, 4($sp)
        bgtz    $t2, strip
        vsync
        restart_off
        li      $v0, 10
        syscall
