# Long hexadecimal floating point: C = A * B, 32 x 32, with inexact elements of
# both signs, so the checksum depends on truncation and on the guard digit.
        .include "common.inc"
        .equ    N, 32
        .equ    ROW, 8*N
        PROLOGUE 1000
        lm      %r13,%r15,bases-B(%r12) # A, B, C
        sr      %r1,%r1
        la      %r2,8
        l       %r3,last-B(%r12)
        ld      %f4,one-B(%r12)
        ld      %f6,one-B(%r12)
init:   ad      %f4,one-B(%r12)
        lcdr    %f6,%f6
        ldr     %f0,%f6
        ddr     %f0,%f4
        std     %f0,0(%r1,%r13)         # A[k] = +-1 / (k+2)
        ldr     %f0,%f4
        dd      %f0,seven-B(%r12)
        std     %f0,0(%r1,%r14)         # B[k] = (k+2) / 7
        bxle    %r1,%r2,init-B(%r12)
rep:    lr      %r4,%r13
        lr      %r8,%r15
        la      %r9,N
row:    sr      %r5,%r5
column: sdr     %f0,%f0
        la      %r6,0(%r5,%r14)
        sr      %r1,%r1
        la      %r3,ROW-8
dot:    ld      %f2,0(%r1,%r4)
        md      %f2,0(%r6)
        adr     %f0,%f2
        la      %r6,ROW(%r6)
        bxle    %r1,%r2,dot-B(%r12)
        std     %f0,0(%r5,%r8)
        l       %r7,0(%r5,%r8)
        x       %r7,4(%r5,%r8)
        FOLD    %r7
        bxle    %r5,%r2,column-B(%r12)
        la      %r4,ROW(%r4)
        la      %r8,ROW(%r8)
        bct     %r9,row-B(%r12)
        bct     %r11,rep-B(%r12)
        EPILOGUE
        .balign 8
one:    .long   0x41100000, 0
seven:  .long   0x41700000, 0
bases:  .long   LOADED+0x4000, LOADED+0x6000, LOADED+0x8000
last:   .long   8*(N*N-1)
