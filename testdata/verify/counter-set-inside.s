# Until the region has cleared the counter, its fixup trusts what an earlier loop left there.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        li      $t4, 2
        mtlc    $t4
        move    $t0, $a0
        move    $t1, $a1
        move    $t2, $a2
        restart_on fixup                 # note: static
        mtlc    $zero                    # error: static
strip:  setvl   $t3, $t2
        lv.w    v1, 0($t0)
        sv.w    v1, 0($t1)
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
        j       strip
