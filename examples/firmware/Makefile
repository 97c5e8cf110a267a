# `make run` builds the controller for a Cortex-M7 and runs it under QEMU. For a Cortex-M4:
#
#   make run CPU=cortex-m4 FPU=fpv4-sp-d16 BOARD=mps2-an386
#
# It needs gcc-arm-none-eabi, picolibc-arm-none-eabi and qemu-system-arm.
TAILGEN ?= ../../build/tailgen
CPU = cortex-m7
FPU = fpv5-d16
BOARD = mps2-an500

CC = arm-none-eabi-gcc
AR = arm-none-eabi-ar
CFLAGS = -Os -mthumb -mfloat-abi=hard -mcpu=$(CPU) -mfpu=$(FPU) --specs=picolibc.specs \
	-ffunction-sections -fdata-sections
LDFLAGS = --oslib=semihost --crt0=semihost -DPICOLIBC_INTEGER_PRINTF_SCANF \
	-Wl,--defsym=__flash=0,--defsym=__flash_size=0x400000 \
	-Wl,--defsym=__ram=0x20000000,--defsym=__ram_size=0x400000,--defsym=__stack_size=0x1000
OUT = build/$(CPU)

.PHONY: run

$(OUT)/controller.elf: controller.c $(OUT)/liboverload.a
	$(CC) $(CFLAGS) $(LDFLAGS) -I $(OUT) $^ -lm -o $@

$(OUT)/liboverload.a: overload.tail
	'$(TAILGEN)' gen $< -o $(OUT)
	$(MAKE) -C $(OUT) liboverload.a CC='$(CC)' AR='$(AR)' CFLAGS='$(CFLAGS)'

run: $(OUT)/controller.elf
	qemu-system-arm -M $(BOARD) -display none -monitor none -serial none -chardev stdio,id=log \
		-semihosting-config enable=on,target=native,chardev=log -kernel $< </dev/null
