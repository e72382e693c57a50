# Each iteration overwrites what the one before read, and may land before that one is counted.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        li      $a2, 256
        move    $a1, $a0
        addiu   $a0, $a0, 256
        mtlc    $zero
        restart_on fixup
fixup:  mflc    $t4
        sll     $t5, $t4, 8
        addu    $t0, $a0, $t5
        addu    $t1, $a1, $t5
        sll     $t5, $t4, 6
        subu    $t2, $a2, $t5
        blez    $t2, done
strip:  setvl   $t3, $t2
        lv.w    v1, 0($t0)               # note: dynamic
        sv.w    v1, 0($t1)               # error: dynamic
        sqrtv.s v2, v1
        commitbar_loop
        addiu   $t0, $t0, 256
        addiu   $t1, $t1, 256
        subu    $t2, $t2, $t3
        bgtz    $t2, strip
done:   vsync
        restart_off
        li      $v0, 10
        syscall
