"""The encoder's matrix products in 8-bit integers, which x86 processors do nearly twice as fast.

PyTorch's own dynamic quantisation has one scale for a whole batch, and RoBERTa's few huge
dimensions then drown the rest. Here each piece has its own scale, and half of each dimension's
size moves into the weights, after Xiao et al. 2023.
"""

import warnings
from collections.abc import Callable
from functools import partial

import torch
from torch import Tensor, nn

# Without VNNI, two products are summed in 16 bits. Weights of 7 bits cannot overflow that.
WEIGHT_STEPS = 63
SIGNED = 1 / 127, 128
# GELU is never below -0.17, so nearly all the steps go to its positive side.
GELU, GELU_LEAST_PEAK = (1 / 229, 26), 1.5
PRODUCT = "linear_with_input_q_dq_qweight_dq_output_fp32"


def is_supported(device: torch.device) -> bool:
    return (
        device.type == "cpu"
        and torch.backends.quantized.engine in ("x86", "fbgemm")
        and hasattr(torch, "quantize_per_channel")
        and hasattr(torch.ops.quantized, PRODUCT)
    )


class Int8Linear(nn.Module):
    def __init__(self, exact: nn.Linear, sample: Tensor) -> None:
        """sample: some typical inputs, a row each."""
        super().__init__()
        self._follows_gelu = exact.in_features > exact.out_features
        peaks = sample.abs().amax(0)
        self._shrink = (peaks / peaks.median()).clamp_min(1).rsqrt()
        if self._follows_gelu:
            self._shrink.fill_(1)
        weights = exact.weight / self._shrink
        scales = (weights.abs().amax(1) / WEIGHT_STEPS).clamp_min(1e-12).double()
        with warnings.catch_warnings():
            # It is deprecated. Once it is gone, `is_supported` says so.
            warnings.simplefilter("ignore")
            zeros = torch.zeros(len(scales), dtype=torch.long)
            rounded = torch.quantize_per_channel(weights, scales, zeros, 0, torch.qint8)
        self._packed = torch.ops.quantized.linear_prepack(rounded, None)
        # The bias takes up the rounding's mean error.
        error = weights - rounded.dequantize()
        self._bias = exact.bias + error @ (sample.mean(0) * self._shrink)

    def forward(self, rows: Tensor) -> Tensor:
        if self._follows_gelu:
            peaks = rows.amax(-1, keepdim=True).clamp_min(GELU_LEAST_PEAK)
            rows, steps = rows / peaks, GELU
        else:
            rows, steps = rows * self._shrink, SIGNED
            peaks = rows.abs().amax(-1, keepdim=True).clamp_min(1e-12)
            rows /= peaks
        products = getattr(torch.ops.quantized, PRODUCT)(rows, *steps, self._packed)
        return torch.addcmul(self._bias, products, peaks, out=products)


@torch.no_grad()
def convert(model: nn.Module, run_sample: Callable[[], object]) -> None:
    """Replaces the model's linear layers. `run_sample` runs it once, on a typical sentence."""
    layers = {name: one for name, one in model.named_modules() if isinstance(one, nn.Linear)}
    samples: dict[str, Tensor] = {}

    def record(name: str, _: nn.Module, inputs: tuple[Tensor]) -> None:
        samples[name] = inputs[0].flatten(0, -2)

    for name, layer in layers.items():
        layer.register_forward_pre_hook(partial(record, name))
    run_sample()
    for name, sample in samples.items():
        parent, _, own = name.rpartition(".")
        setattr(model.get_submodule(parent), own, Int8Linear(layers.pop(name), sample))
