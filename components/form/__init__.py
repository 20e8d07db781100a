"""The form of any study, made from its fields."""

from aerorisk.components.form.callbacks import checked, register, register_shared
from aerorisk.components.form.layout import layout

__all__ = ["checked", "layout", "register", "register_shared"]
