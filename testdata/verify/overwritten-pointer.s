# The loop advances the pointer that a restart starts from.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  move    $t1, $a1
        move    $t2, $a2
strip:  setvl   $t3, $t2
        lv.w    v1, 0($a0)               # note: static
        addiu   $a0, $a0, 256            # error: static
        sv.w    v1, 0($t1)
        addiu   $t1, $t1, 256
        subu    $t2, $t2, $t3
        bgtz    $t2, strip
        vsync
        restart_off
        li      $v0, 10
        syscall
