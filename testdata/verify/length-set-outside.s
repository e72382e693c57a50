# The length is set before the region, where a fault resets it and no fixup runs.
# injection: passes
        .include "arrays.inc"
main:   jal     setup
        li      $a3, 10
        mtc1    vlr, $a3                 # note: static
        restart_on fixup
work:   lv.w    v1, 0($a0)               # error: static
        sv.w    v1, 0($a1)
        vsync
        restart_off
        li      $v0, 10
        syscall
fixup:  mtc1    vlr, $a3
        j       work
