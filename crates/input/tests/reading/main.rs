//! Files as people save them give the same market as clean ones, and ambiguous ones a note or a refusal.

mod advice;
mod amounts;
mod asked;
mod codes;
mod files;
mod foreign;
mod layouts;
mod numbers;
mod roles;
mod saving;
mod shown;
mod standards;
mod surveys;
mod workbooks;
