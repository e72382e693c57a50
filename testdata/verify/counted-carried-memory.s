# A running total is kept in memory. The write before the loop would cover its reads in a basic
# region, but a counted one restarts after it.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        move    $t0, $a0
        move    $t1, $a1
        move    $t2, $a2
        mtlc    $zero
        restart_on again
        sw      $zero, 0($a1)
strip:  setvl   $t3, $t2
        lv.w    v1, 0($t0)
        lw      $t6, 0($a1)              # note: dynamic
        redadd.w $t6, $t6, v1
        sw      $t6, 0($a1)              # error: dynamic
        commitbar_loop
        addiu   $t0, $t0, 256
        subu    $t2, $t2, $t3
        bgtz    $t2, strip
done:   vsync
        restart_off
        li      $v0, 10
        syscall
again:  mflc    $t4
        sll     $t5, $t4, 8
        addu    $t0, $a0, $t5
        sll     $t5, $t4, 6
        subu    $t2, $a2, $t5
        blez    $t2, done
        j       strip
