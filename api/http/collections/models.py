"""What the routes of collections take and give."""

from datetime import datetime
from typing import Annotated

from pydantic import BaseModel, Field

from muniment.api.http.groups.shared import Body, LevelName
from muniment.kg.collections.items import MAX_ADDRESS, ItemKind
from muniment.kg.collections.membership import MAX_MEMBERS, MAX_REMARK
from muniment.kg.collections.stored import Kind
from muniment.kg.groups import texts

_Title = Annotated[str, Field(min_length=1, max_length=texts.MAX_TITLE)]
_Description = Annotated[str, Field(max_length=texts.MAX_TEXT)]
_Remark = Annotated[str, Field(max_length=MAX_REMARK)]
_Address = Annotated[str, Field(max_length=MAX_ADDRESS)]


class NewCollection(Body):
    title: _Title
    description: _Description = ""
    kind: Kind = "collection"
    public: bool = False


class CollectionChanges(Body):
    title: _Title | None = None
    description: _Description | None = None
    kind: Kind | None = None
    public: bool | None = Field(None, description="For owners")


class CollectionCopy(Body):
    title: _Title | None = Field(None, description="The original's, unless given")


class MemberOrder(Body):
    members: list[str] = Field(max_length=MAX_MEMBERS, description="Every member's id, once")


class MemberRemarks(Body):
    note: _Remark = ""
    caption: _Remark = Field("", description="In an exhibition")
    audio: _Address = Field("", description="In an exhibition: an http or https address")
    video: _Address = Field("", description="In an exhibition: an http or https address")


class NewCollectionMember(MemberRemarks):
    item: _Address = Field("", description="The IRI of a record, an entity or an upload")
    source: _Address = Field("", description="In place of `item`: a federated search hit's source")
    id: _Address = Field("", description="With `source`: that hit's id")
    before: _Address = Field("", description="A member's id. Without it, the new one goes last")


class ItemWithLikes(BaseModel):
    item: str
    kind: ItemKind
    title: str
    thumbnail: str = Field(description="Empty if there is none")
    withdrawn: bool = Field(description="Deleted since. It then has no title, thumbnail or likes")
    likes: int
    liked: bool = Field(description="By the caller")


class CollectionMember(ItemWithLikes):
    id: str
    url: str
    note: str
    caption: str
    audio: str
    video: str


class CollectionSummary(BaseModel):
    id: str
    url: str
    iri: str = Field(description="Resolves to RDF or a page")
    iiif: str
    oai_set: str | None = Field(description="Null while it is private")
    kind: Kind
    title: str
    description: str
    public: bool
    owner: str
    level: LevelName = Field(description="The caller's")
    created: datetime
    modified: datetime
    size: int = Field(description="The members that the caller can see")
    likes: int
    liked: bool


class WholeCollection(CollectionSummary):
    members: list[CollectionMember]


class Collections(BaseModel):
    items: list[CollectionSummary]
    next: str | None


class Favourites(BaseModel):
    items: list[ItemWithLikes]
    next: str | None
