"""A BERT, XLM-RoBERTa or MPNet encoder as an ONNX graph, made from its safetensors weights.

Few models come with an ONNX export, and PyTorch is gigabytes. The graph takes batches of texts
with equally many tokens, so it needs no padding and no mask.
"""

from typing import Any

import numpy as np
import onnxruntime
from onnx import TensorProto, helper, numpy_helper

from .arrays import Floats, Ints

FAMILIES = ("bert", "xlm-roberta", "roberta", "mpnet")


class Encoder:
    def __init__(
        self, config: dict[str, Any], weights: dict[str, Floats], threads: int
    ) -> None:
        prefix = next(name for name in weights if "word_embeddings" in name).split(
            "embeddings."
        )[0]
        self.weights = {
            name.removeprefix(prefix): value for name, value in weights.items()
        }
        self.config = config
        self.is_mpnet = config["model_type"] == "mpnet"
        self.nodes: list[Any] = []
        self.constants: list[Any] = []
        hidden = self.normalised("tokens", "embeddings.LayerNorm")
        for layer in range(config["num_hidden_layers"]):
            hidden = self.layer(hidden, f"encoder.layer.{layer}.")
        inputs = [
            helper.make_tensor_value_info(name, TensorProto.FLOAT, None)
            for name in ("tokens", "bias")
        ]
        output = helper.make_tensor_value_info(hidden, TensorProto.FLOAT, None)
        graph = helper.make_graph(
            self.nodes, "encoder", inputs, [output], self.constants
        )
        opsets = [helper.make_opsetid("", 20), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=10)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        self.session = onnxruntime.InferenceSession(model.SerializeToString(), options)

    def __call__(self, ids: Ints) -> Floats:
        """The last layer's vector for each token of each text."""
        length = ids.shape[1]
        first = (
            0
            if self.config["model_type"] == "bert"
            else self.config["pad_token_id"] + 1
        )
        tokens = self.weights["embeddings.word_embeddings.weight"][ids]
        tokens += self.weights["embeddings.position_embeddings.weight"][
            first : first + length
        ]
        if not self.is_mpnet:
            tokens += self.weights["embeddings.token_type_embeddings.weight"][0]
        hidden: Floats = self.session.run(
            None, {"tokens": tokens, "bias": self.attention_bias(length)}
        )[0]
        return hidden

    def attention_bias(self, length: int) -> Floats:
        """MPNet's term for the distance of two tokens: 8 exact steps, then 8 logarithmic ones."""
        if not self.is_mpnet:
            return np.zeros(1, np.float32)
        offset = np.arange(length)[None] - np.arange(length)[:, None]
        distance = np.abs(offset)
        far = np.minimum(8 + (2 * np.log2(np.maximum(distance, 8) / 8)).astype(int), 15)
        bucket = 16 * (offset > 0) + np.where(distance < 8, distance, far)
        bias: Floats = self.weights["encoder.relative_attention_bias.weight"][bucket]
        return np.ascontiguousarray(bias.transpose(2, 0, 1))

    def layer(self, hidden: str, name: str) -> str:
        if self.is_mpnet:
            parts = ["attn.q", "attn.k", "attn.v", "attn.o", "LayerNorm"]
        else:
            parts = [
                "self.query",
                "self.key",
                "self.value",
                "output.dense",
                "output.LayerNorm",
            ]
        query, key, value, output, norm = (f"{name}attention.{part}" for part in parts)
        heads = self.config["num_attention_heads"]
        scale = np.array((self.config["hidden_size"] / heads) ** -0.5, np.float32)

        def by_head(part: str, order: list[int]) -> str:
            split = self.node(
                "Reshape",
                self.dense(hidden, part),
                self.constant(np.array([0, 0, heads, -1])),
            )
            return self.node("Transpose", split, perm=order)

        scores = self.node(
            "MatMul", by_head(query, [0, 2, 1, 3]), by_head(key, [0, 2, 3, 1])
        )
        scores = self.node(
            "Add", self.node("Mul", scores, self.constant(scale)), "bias"
        )
        mixed = self.node(
            "MatMul", self.node("Softmax", scores), by_head(value, [0, 2, 1, 3])
        )
        mixed = self.node("Transpose", mixed, perm=[0, 2, 1, 3])
        mixed = self.node("Reshape", mixed, self.constant(np.array([0, 0, -1])))
        hidden = self.normalised(
            self.node("Add", hidden, self.dense(mixed, output)), norm
        )
        inner = self.node("Gelu", self.dense(hidden, name + "intermediate.dense"))
        hidden = self.node("Add", hidden, self.dense(inner, name + "output.dense"))
        return self.normalised(hidden, name + "output.LayerNorm")

    def dense(self, inputs: str, name: str) -> str:
        """In 8 bits. Each token has a scale of its own, so no text depends on its batch."""
        matrix = self.weights.pop(name + ".weight").T
        columns = np.maximum(np.abs(matrix).max(axis=0), 1e-9) / 127
        last = self.constant(np.array([-1]))
        largest = self.node("ReduceMax", self.node("Abs", inputs), last)
        rows = self.node("Div", largest, self.constant(np.array(127, np.float32)))
        one, zero = (
            self.constant(np.array(1, np.float32)),
            self.constant(np.array(128, np.uint8)),
        )
        product = self.node(
            "MatMulIntegerToFloat",
            self.node("QuantizeLinear", self.node("Div", inputs, rows), one, zero),
            self.constant(np.rint(matrix / columns).astype(np.int8)),
            one,
            self.constant(columns),
            zero,
            domain="com.microsoft",
        )
        return self.node(
            "Add",
            self.node("Mul", product, rows),
            self.constant(self.weights[name + ".bias"]),
        )

    def normalised(self, inputs: str, name: str) -> str:
        gain, shift = (
            self.constant(self.weights[f"{name}.{part}"]) for part in ("weight", "bias")
        )
        return self.node(
            "LayerNormalization",
            inputs,
            gain,
            shift,
            epsilon=self.config["layer_norm_eps"],
        )

    def node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        output = f"node{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, inputs, [output], **attributes))
        return output

    def constant(self, value: Any) -> str:
        name = f"constant{len(self.constants)}"
        self.constants.append(
            numpy_helper.from_array(np.asarray(value, order="C"), name)
        )
        return name
