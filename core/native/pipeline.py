"""numba's compiler, less the steps that code without reference counts can do without."""

from functools import cache
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import cgutils, codegen, compiler, config, typed_passes, untyped_passes

from .crashes import is_own
from .indexing import UnsignedIndices

# Its loops are short or follow links, and it indexes arrays only from their start.
_LEAN_PACKAGE = "routeloom.core.evaluator."

# These serve `with`, inner functions, array expressions and `literal_unroll`, which only a plugin's code may use.
_NOT_FOR_OWN_CODE = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.DeadBranchPrune,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.NopythonRewrites,
    # It marks where each variable dies, so that its reference can be released.
    typed_passes.IRLegalization,
)


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """The steps from a function's bytecode to its machine code."""

    def define_pipelines(self) -> list[Any]:
        state = self.state
        steps = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        is_lean = str(state.func_id.func.__module__).startswith(_LEAN_PACKAGE)
        if is_lean:
            steps.add_pass_after(UnsignedIndices, typed_passes.NopythonTypeInference)
        if is_own(state.func_id.func):
            steps.passes = [step for step in steps.passes if step[0] not in _NOT_FOR_OWN_CODE]
            steps.finalize()
            state.typingctx = _remembering(state.typingctx)
        only_merged = state.flags.forceinline and state.flags.no_cpython_wrapper
        library = _Merged if only_merged else _Lean if is_lean else _Library
        state.library = library(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        return [steps]


class _Remembering:
    """A typing context that works out each call's signature once. numba tries every overload of `+` at every use."""

    def __init__(self, context: Any) -> None:
        self._context, self._signatures = context, dict[Any, Any]()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, named: Any) -> Any:
        key = function, tuple(arguments)
        if named or key not in self._signatures:
            signature = self._context.resolve_function_type(function, arguments, named)
            if named or signature is None:
                return signature
            self._signatures[key] = signature
        return self._signatures[key]


_remembering = cache(_Remembering)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    """LLVM optimises once here. numba has it do so three times, to find reference counts that cancel."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _Lean(_Library):
    """Loops stay as they are written: most run a few times or not at all, and never repay a vector loop's setup."""

    def _optimize_final_module(self) -> None:
        options = llvm.create_pipeline_tuning_options(speed_level=int(config.OPT))
        options.loop_vectorization, options.loop_unrolling, options.slp_vectorization = False, False, True
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _Merged(_Library):
    """An inlined function is only tidied and gets no machine code, since each caller compiles its own copy."""

    _final_module: Any

    def _optimize_final_module(self) -> None:
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(self._final_module, self._codegen._pass_builder())

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True
        self._get_module_for_linking()
        # numba goes on to fill in the function's environment, so those variables are all that is kept.
        stub = self._codegen._create_empty_module(self.name)
        for variable in self._final_module.global_variables:
            if variable.linkage == llvm.Linkage.common:
                kept = ir.GlobalVariable(stub, cgutils.voidptr_t, variable.name)
                kept.linkage, kept.initializer = "common", cgutils.voidptr_t(None)
        self._final_module = llvm.parse_assembly(str(stub))
        super()._finalize_final_module()
