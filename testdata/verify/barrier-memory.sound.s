# With no precise exceptions: the store that overwrites an input is its barrier (figure 6-2).
        .scope program
        .data
total:  .word   0
        .text
main:   la      $t0, total
        li.bar  $t1, 9
loop:   lw      alu.rs, 0($t0)
        addu    alu.rt, alu.rs, $t1
        sw.bar  alu.rt, 0($t0)
        addiu.bar $t1, $t1, -1
        bnez    $t1, loop
        li      $v0, 10
        syscall
