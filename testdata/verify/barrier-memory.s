# With no precise exceptions: a store overwrites what its region loaded, and is not the barrier.
# injection: fails
        .scope program
        .data
total:  .word   0
        .text
main:   la      $t0, total
        li.bar  $t1, 9
loop:   lw      alu.rs, 0($t0)          # note: dynamic
        addu    alu.rt, alu.rs, $t1
        sw      alu.rt, 0($t0)          # error: dynamic
        addiu.bar $t1, $t1, -1
        bnez    $t1, loop
        li      $v0, 10
        syscall
