; Y = a*X + Y where X is not zero, in the textbook's notation. R1 lives across L.D and LV.
        .DATA
a:      .DOUBLE 2.5
X:      .DOUBLE 1, 0, 3, 4
Y:      .DOUBLE 10, 20, 30, 40
        .TEXT
        .EQV Rx R10
        .EQV Ry R11
MAIN:   DADDIU  R1,R0,#3        ;three elements; the fourth stays
        L.D     F0,a
        L.D     F2,#0
        LA      Rx,X
        LA      Ry,Y
        LV      V3,Y
        MTC1    VLR,R1
        LV      V1,Rx
        SNEVS.D V1,F2
        MULVS.D V2,V1,F0
        ADDVV.D V3,V2,V3
        SV      Ry,V3
        CVM
        DADDUI  R1,R0,#32
Loop:   L.D     F12,0(Ry)
        DADDIU  R2,R0,#3        ;print a double
        SYSCALL
        DADDIU  R4,R0,#10
        DADDIU  R2,R0,#11       ;and a newline
        SYSCALL
        DADDUI  Ry,Ry,#8
        DADDUI  R1,R1,#-8
        BNEZ    R1,Loop
        JR      R31
