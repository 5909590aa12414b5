"""Compiles a module for this processor, and calls it."""

import ctypes
import weakref
from collections.abc import Callable

import llvmlite.binding as llvm

from iec61131.ir import nodes as ir
from iec61131.ir.faults import ProgramFault
from iec61131.native.assembly import Assembly

# PYFUNCTYPE keeps the interpreter lock: a scan is short, and winning the lock back could take milliseconds.
_PROTOTYPE = ctypes.PYFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_int64)


class MachineCode:
    def __init__(self, module: ir.Module) -> None:
        assembly = Assembly(module)
        self._sites, self._symbols = assembly.sites, assembly.symbols
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            cpu=llvm.get_host_cpu_name(), features=llvm.get_host_cpu_features().flatten(), opt=2, jit=True
        )
        # A context of its own lets everything be freed with the program.
        context = llvm.create_context()
        compiled = llvm.parse_assembly(assembly.text, context)
        compiled.triple, compiled.data_layout = machine.triple, str(machine.target_data)
        compiled.verify()
        passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
        passes.getModulePassManager().run(compiled, passes)
        self._jit = llvm.create_mcjit_compiler(compiled, machine)
        self._jit.finalize_object()
        # The collector frees a cycle in any order, and LLVM crashes if the context goes before the engine.
        weakref.finalize(self, _free, self._jit, context).atexit = False

    def bind(self, image: memoryview, entry: ir.Procedure) -> Callable[[int], None]:
        function = _PROTOTYPE(self._jit.get_function_address(self._symbols[entry]))
        view = (ctypes.c_char * len(image)).from_buffer(image)
        address = ctypes.c_void_p(ctypes.addressof(view))

        def run(now_ns: int) -> None:
            if site := function(address, now_ns):
                raise self._fault(site, view)

        return run

    def _fault(self, site: int, image: ctypes.Array[ctypes.c_char]) -> ProgramFault:
        (detail,) = ir.Machine.I64.codec.unpack_from(image, ir.FAULT_DETAIL.offset)
        return self._sites[site - 1].breach(detail)


def _free(jit: llvm.ExecutionEngine, context: llvm.ContextRef) -> None:
    jit.close()
    context.close()
