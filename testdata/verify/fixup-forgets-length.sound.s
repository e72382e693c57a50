# The fixup sets the length again.
        .include "arrays.inc"
main:   jal     setup
        li      $a3, 32
        li      $a2, 288
        move    $t0, $a0
        move    $t1, $a1
        move    $t2, $a2
        mtlc    $zero
        restart_on fixup
        mtc1    vlr, $a3
strip:  lv.w    v1, 0($t0)
        sv.w    v1, 0($t1)
        commitbar_loop
        addiu   $t0, $t0, 128
        addiu   $t1, $t1, 128
        addiu   $t2, $t2, -32
        bgtz    $t2, strip
done:   vsync
        restart_off
        li      $v0, 10
        syscall
fixup:  mflc    $t4
        sll     $t5, $t4, 7
        addu    $t0, $a0, $t5
        addu    $t1, $a1, $t5
        sll     $t5, $t4, 5
        subu    $t2, $a2, $t5
        blez    $t2, done
        mtc1    vlr, $a3
        j       strip
