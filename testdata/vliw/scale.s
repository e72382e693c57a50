# b[i] = 3 * a[i], one iteration a cycle, in a counted region. Each load and each multiply issues
# while the one before is still on its way to the same register, so the loop cannot be drained.
        .data
count:  .word 40
a:      .space 12000
b:      .space 12000

        .text
main:   lw    $s2, count
        la    $s0, a
        la    $s1, b
        li    $s3, 3
        move  $t0, $zero || move $t1, $s0
        beqz  $s2, ready
fill:   addiu $t0, $t0, 1
        sw    $t0, 0($t1) || addiu $t1, $t1, 4 || bne $t0, $s2, fill

ready:  move  esc, 4
        mtlc  $s2
        restart_on fixup
fixup:  mflc  $t4
        subu  $t5, $s2, $t4 || slti $t6, $t4, 5 || beqz $t4, done
        sll   $t5, $t5, 2
        addu  $t2, $s0, $t5 || bnez $t6, short

        lw $t0, 0($t2) || addiu $t2, $t2, 4
        lw $t0, 0($t2) || addiu $t2, $t2, 4
        lw $t0, 0($t2) || addiu $t2, $t2, 4 || mul $t1, $t0, $s3
        lw $t0, 0($t2) || addiu $t2, $t2, 4 || mul $t1, $t0, $s3
kernel: lw    $t0, 0($t2)
     || mul   $t1, $t0, $s3
     || sw    $t1, 11984($t2)        # b is 12000 bytes after a, and the loads are 4 words ahead
     || addiu $t2, $t2, 4
     || brlc  kernel
        mul $t1, $t0, $s3 || sw $t1, 11984($t2) || declc
        mul $t1, $t0, $s3 || sw $t1, 11988($t2) || declc
        sw $t1, 11992($t2) || declc
        sw $t1, 11996($t2) || declc || j done

short:  lw    $t0, 0($t2) || addiu $t2, $t2, 4 || mflc $t4
        addiu $t4, $t4, -1
        mul   $t1, $t0, $s3
        nop
        sw    $t1, 11996($t2) || declc || bnez $t4, short
done:   restart_off

        move  $a0, $zero || move $t1, $s1 || beqz $s2, print
sum:    lw    $t0, 0($t1) || addiu $s2, $s2, -1
        addiu $t1, $t1, 4
        addu  $a0, $a0, $t0 || bnez $s2, sum
print:  li    $v0, 1
        syscall
        li    $v0, 10
        syscall
