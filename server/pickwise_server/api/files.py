"""What a version holds: its sources, its images and its diagram."""

from pathlib import PurePosixPath
from typing import Any, Literal

from pydantic import BaseModel, Field
from starlette.responses import Response

from pickwise.errors import LimitError
from pickwise.formats.files.text import decode, unpack
from pickwise.product import Product
from pickwise_jobs.errors import NotFoundError
from pickwise_server.api.models import VERSION
from pickwise_server.api.operation import Call, Operation
from pickwise_server.api.responses import BINARY, INERT, download
from pickwise_server.runtime.threads import Lane
from pickwise_server.versions.products import diagram_key_of

MAX_DRAWN_EDGES = 400  # a drawing with more cannot be followed on one screen
IMAGE_TYPES = {
    ".avif": "image/avif",
    ".gif": "image/gif",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".webp": "image/webp",
}


class FileEntry(BaseModel):
    name: str
    size: int


class SourceListing(BaseModel):
    main: str
    costs: list[str]
    cost_columns: list[str]
    encoding: str = ""
    max_instances: int | None = None
    files: list[FileEntry]


class Decoding(BaseModel):
    text: bool = False


class ValueNode(BaseModel):
    id: int
    kind: Literal["value"] = "value"
    variable: str
    value: str


class ConstantNode(BaseModel):
    id: int
    kind: Literal["constant"] = "constant"
    costs: dict[str, int | float]


class ChoiceNode(BaseModel):
    id: int
    kind: Literal["choice"] = "choice"


class Edge(BaseModel):
    source: int = Field(serialization_alias="from")
    left: int
    right: int


class Drawing(BaseModel):
    root: int
    nodes: list[ValueNode | ConstantNode | ChoiceNode]
    edges: list[Edge]


async def list_source(call: Call) -> SourceListing:
    """List the files that a version was made from."""
    source: dict[str, Any] = (await call.version()).source
    files = [FileEntry(name=name, size=size) for name, size in source["files"].items()]
    return SourceListing.model_validate(source | {"files": files})


async def get_source_file(call: Call) -> Response:
    """Get a file as uploaded or, with `text`, as UTF-8 text."""
    name, content = call.path["file"], await _file(call)
    if not call.query(Decoding).text:
        return download(content, PurePosixPath(name).name)
    encoding = (await call.version()).source.get("encoding", "")
    text = await call.services.threads.call(
        Lane.UPLOADS, lambda: decode(unpack(content, name), name, encoding)
    )
    return Response(text, headers=INERT, media_type="text/plain")


async def get_image(call: Call) -> Response:
    """Get an image that was uploaded with a model."""
    media_type = IMAGE_TYPES.get(PurePosixPath(call.path["file"]).suffix.lower())
    if media_type is None:
        raise NotFoundError(f"there is no such image; images end in {', '.join(IMAGE_TYPES)}")
    headers = {**INERT, "cache-control": "max-age=300"}
    return Response(await _file(call), headers=headers, media_type=media_type)


async def _file(call: Call) -> bytes:
    services, version = call.services, await call.version()
    return await services.stored(services.store.content.file, version.source_key, call.path["file"])


async def get_pkw(call: Call) -> Response:
    """Download the compiled file."""
    services, version = call.services, await call.version()
    content = await services.stored(services.store.content.diagram, diagram_key_of(version))
    return download(content, f"{version.model}.pkw")


async def get_drawing(call: Call) -> Drawing:
    """Get the nodes and edges of a small diagram."""
    version = await call.version()
    if version.diagram and (edges := version.diagram["edges"]) > MAX_DRAWN_EDGES:
        raise LimitError(f"the diagram has {edges:,} edges; up to {MAX_DRAWN_EDGES} are drawn")
    return _draw(await call.services.products.diagram(version))


def _draw(product: Product) -> Drawing:
    diagram, model = product.diagram, product.outline
    values = [(variable.name, value) for variable in model.variables for value in variable.values]
    edges = [
        Edge(source=diagram.leaf_count + inner, left=diagram.left[edge], right=diagram.right[edge])
        for inner in range(len(diagram.starts) - 1)
        for edge in range(diagram.starts[inner], diagram.starts[inner + 1])
    ]

    def node(index: int) -> ValueNode | ConstantNode | ChoiceNode:
        if index < diagram.value_count:
            return ValueNode(id=index, variable=values[index][0], value=values[index][1])
        if index >= diagram.leaf_count:
            return ChoiceNode(id=index)
        amounts = zip(model.costs, diagram.constants[index - diagram.unit].tolist(), strict=False)
        return ConstantNode(id=index, costs={c.name: c.to_number(n) for c, n in amounts if n})

    used = {end for edge in edges for end in (edge.source, edge.left, edge.right)}
    return Drawing(root=diagram.node_count - 1, nodes=list(map(node, sorted(used))), edges=edges)


OPERATIONS = (
    Operation("GET", VERSION + "/source", list_source),
    Operation(
        "GET",
        VERSION + "/source/{file:path}",
        get_source_file,
        query=Decoding,
        media_types=(BINARY, "text/plain"),
    ),
    Operation(
        "GET",
        VERSION + "/images/{file:path}",
        get_image,
        public=True,
        media_types=tuple(dict.fromkeys(IMAGE_TYPES.values())),
    ),
    Operation("GET", VERSION + "/pkw", get_pkw, media_types=(BINARY,)),
    Operation("GET", VERSION + "/diagram", get_drawing),
)
