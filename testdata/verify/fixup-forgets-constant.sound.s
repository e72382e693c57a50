# The fixup makes the hoisted vector constant again.
        .include "arrays.inc"
main:   jal     setup
        li      $a3, 5
        move    $t0, $a0
        move    $t1, $a1
        move    $t2, $a2
        mtlc    $zero
        restart_on fixup
        splat.w v2, $a3
strip:  setvl   $t3, $t2
        lv.w    v1, 0($t0)
        addvv.w v3, v1, v2
        sv.w    v3, 0($t1)
        commitbar_loop
        addiu   $t0, $t0, 256
        addiu   $t1, $t1, 256
        subu    $t2, $t2, $t3
        bgtz    $t2, strip
done:   vsync
        restart_off
        li      $v0, 10
        syscall
fixup:  mflc    $t4
        sll     $t5, $t4, 8
        addu    $t0, $a0, $t5
        addu    $t1, $a1, $t5
        sll     $t5, $t4, 6
        subu    $t2, $a2, $t5
        blez    $t2, done
        splat.w v2, $a3
        j       strip
