from .decoder import Decoder as Decoder
from .folder.generate import generate as generate
from .hardware import Hardware as Hardware
from .stream_encoder import StreamEncoder as StreamEncoder
