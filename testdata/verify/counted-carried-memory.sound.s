# The region restarts from its beginning, where it clears the running total.
        .include "arrays.inc"
main:   jal     setup
        move    $t0, $a0
        move    $t1, $a1
        move    $t2, $a2
        restart_on again
again:  sw      $zero, 0($a1)
        move    $t0, $a0
        move    $t2, $a2
strip:  setvl   $t3, $t2
        lv.w    v1, 0($t0)
        lw      $t6, 0($a1)
        redadd.w $t6, $t6, v1
        sw      $t6, 0($a1)
        addiu   $t0, $t0, 256
        subu    $t2, $t2, $t3
        bgtz    $t2, strip
done:   vsync
        restart_off
        li      $v0, 10
        syscall
