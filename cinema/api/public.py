"""Where each of the public names lives."""

from cinema.api.film import Film as Film
from cinema.api.film import read_film as read_film
from cinema.api.tapes import read_tape as read_tape
from cinema.api.tapes import write_tape as write_tape
from cinema.camera.form import Camera as Camera
from cinema.camera.keys import Keys as Keys
from cinema.errors import InputError as InputError
from cinema.errors import OutputError as OutputError
from cinema.film.overlays.form import Overlay as Overlay
from cinema.film.script import Inset as Inset
from cinema.film.script import Pane as Pane
from cinema.film.script import Prop as Prop
from cinema.film.script import Rider as Rider
from cinema.film.script import Road as Road
from cinema.film.script import Shot as Shot
from cinema.picture.style import Style as Style
from cinema.tape.tape import Tape as Tape
