export { findPerl, isInPerlBin } from './perl-bin.ts';
export { perlRunner } from './runner.ts';
