# A function called in the region changes an input of the region.
# injection: fails
        .include "arrays.inc"
main:   jal     setup
        restart_on again
again:  lv.w    v1, 0($a0)
        jal     target
        sv.w    v1, 0($v0)
        vsync
        restart_off
        li      $v0, 10
        syscall
target: move    $v0, $a1                 # note: static
        addiu   $a1, $a1, 256            # error: static
        jr      $ra
