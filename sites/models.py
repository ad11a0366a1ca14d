"""Every model of this app; each lives with its subject."""

from sites.accounts.models import AccessRequest, ApiToken, Identity, Invitation
from sites.airports.models import Airport, Runway
from sites.audit.models import Event
from sites.audit.webhooks.models import Webhook, WebhookDelivery
from sites.base.api.idempotency import IdempotentRequest
from sites.base.jobs.models import Worker
from sites.base.mail import Delivery, Mail
from sites.equipment.models import CableType, FilterType, RadioModel, RadioType
from sites.importing.listings.models import Listing
from sites.importing.models import Import, LeftOutRow, SheetMemory, UnplacedMark
from sites.licensees.models import Licensee, OtherName
from sites.people.models import Role
from sites.roofs.maps.models import MapBackground, MapPicture
from sites.roofs.models import DeclinedFeature, Gate, MapUpload, Roof
from sites.stations.models import Antenna, AntennaPair, FittedFilter, Transmitter
